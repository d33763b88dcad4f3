models/plate
{
	cull none
	deformVertexes wave 100 sin 0 1 0 1
	{
		map models/plate.tga
		tcGen environment
		tcMod rotate 30
		tcMod stretch sin 1 0.5 0 1
	}
	{
		animMap 2 models/plate models/other
		blendFunc GL_ONE GL_ONE_MINUS_SRC_ALPHA
		rgbGen const ( 1 0.5 0 )
	}
}
